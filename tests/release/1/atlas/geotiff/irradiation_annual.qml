<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" alphaBand="-1" classificationMin="19.0" classificationMax="22.5">
      <rastershader>
        <colorrampshader colorRampType="INTERPOLATED" classificationMode="2" clip="0" minimumValue="19.0" maximumValue="22.5">
          <item value="19.0" color="#ffffcc" label="19.0 MJ/m² a day" alpha="255" />
          <item value="19.5" color="#ffeda0" label="19.5 MJ/m² a day" alpha="255" />
          <item value="20.0" color="#fed976" label="20.0 MJ/m² a day" alpha="255" />
          <item value="20.5" color="#feb24c" label="20.5 MJ/m² a day" alpha="255" />
          <item value="21.0" color="#fd8c3c" label="21.0 MJ/m² a day" alpha="255" />
          <item value="21.5" color="#fc4d2a" label="21.5 MJ/m² a day" alpha="255" />
          <item value="22.0" color="#e1191d" label="22.0 MJ/m² a day" alpha="255" />
          <item value="22.5" color="#b90026" label="22.5 MJ/m² a day" alpha="255" />
          <rampLegendSettings useContinuousLegend="0" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>
