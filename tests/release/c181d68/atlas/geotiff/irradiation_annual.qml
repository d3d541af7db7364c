<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" alphaBand="-1" classificationMin="16.5" classificationMax="21.0">
      <rastershader>
        <colorrampshader colorRampType="INTERPOLATED" classificationMode="2" clip="0" minimumValue="16.5" maximumValue="21.0">
          <item value="16.5" color="#ffffcc" label="16.5 MJ/m² a day" alpha="255" />
          <item value="17.0" color="#fff1a9" label="17.0 MJ/m² a day" alpha="255" />
          <item value="17.5" color="#fee288" label="17.5 MJ/m² a day" alpha="255" />
          <item value="18.0" color="#fecb67" label="18.0 MJ/m² a day" alpha="255" />
          <item value="18.5" color="#fead4a" label="18.5 MJ/m² a day" alpha="255" />
          <item value="19.0" color="#fd903d" label="19.0 MJ/m² a day" alpha="255" />
          <item value="19.5" color="#fc612f" label="19.5 MJ/m² a day" alpha="255" />
          <item value="20.0" color="#f03523" label="20.0 MJ/m² a day" alpha="255" />
          <item value="20.5" color="#d9131f" label="20.5 MJ/m² a day" alpha="255" />
          <item value="21.0" color="#b90026" label="21.0 MJ/m² a day" alpha="255" />
          <rampLegendSettings useContinuousLegend="0" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>
