<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" alphaBand="-1" classificationMin="13.0" classificationMax="20.0">
      <rastershader>
        <colorrampshader colorRampType="INTERPOLATED" classificationMode="2" clip="0" minimumValue="13.0" maximumValue="20.0">
          <item value="13.0" color="#ffffcc" label="‎≤13 MJ/m² a day" alpha="255" />
          <item value="14.0" color="#ffeda0" label="14 MJ/m² a day" alpha="255" />
          <item value="15.0" color="#fed976" label="15 MJ/m² a day" alpha="255" />
          <item value="16.0" color="#feb24c" label="16 MJ/m² a day" alpha="255" />
          <item value="17.0" color="#fd8c3c" label="17 MJ/m² a day" alpha="255" />
          <item value="18.0" color="#fc4d2a" label="18 MJ/m² a day" alpha="255" />
          <item value="19.0" color="#e1191d" label="19 MJ/m² a day" alpha="255" />
          <item value="20.0" color="#b90026" label="20 MJ/m² a day" alpha="255" />
          <rampLegendSettings useContinuousLegend="0" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>
