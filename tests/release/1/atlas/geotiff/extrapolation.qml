<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" alphaBand="-1" classificationMin="0.0" classificationMax="3.0">
      <rastershader>
        <colorrampshader colorRampType="EXACT" classificationMode="2" clip="0" minimumValue="0.0" maximumValue="3.0">
          <item value="0.0" color="#fffcd6" label="Between stations" alpha="255" />
          <item value="1.0" color="#fed26d" label="Outside the station network" alpha="255" />
          <item value="2.0" color="#f27d1b" label="Terrain beyond the stations' range" alpha="255" />
          <item value="3.0" color="#a33904" label="Both" alpha="255" />
          <rampLegendSettings useContinuousLegend="0" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>
