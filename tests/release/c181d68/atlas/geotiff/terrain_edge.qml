<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" alphaBand="-1" classificationMin="0.0" classificationMax="2.0">
      <rastershader>
        <colorrampshader colorRampType="EXACT" classificationMode="2" clip="0" minimumValue="0.0" maximumValue="2.0">
          <item value="0.0" color="#fffcd6" label="Whole skyline" alpha="255" />
          <item value="1.0" color="#fed069" label="Near the raster's edge" alpha="255" />
          <item value="2.0" color="#f07818" label="Beside a void" alpha="255" />
          <rampLegendSettings useContinuousLegend="0" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>
