<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" alphaBand="-1" classificationMin="1300.0" classificationMax="1650.0">
      <rastershader>
        <colorrampshader colorRampType="INTERPOLATED" classificationMode="2" clip="0" minimumValue="1300.0" maximumValue="1650.0">
          <item value="1300.0" color="#ffffcc" label="1300 kWh/kWp" alpha="255" />
          <item value="1350.0" color="#ffeda0" label="1350 kWh/kWp" alpha="255" />
          <item value="1400.0" color="#fed976" label="1400 kWh/kWp" alpha="255" />
          <item value="1450.0" color="#feb24c" label="1450 kWh/kWp" alpha="255" />
          <item value="1500.0" color="#fd8c3c" label="1500 kWh/kWp" alpha="255" />
          <item value="1550.0" color="#fc4d2a" label="1550 kWh/kWp" alpha="255" />
          <item value="1600.0" color="#e1191d" label="1600 kWh/kWp" alpha="255" />
          <item value="1650.0" color="#b90026" label="1650 kWh/kWp" alpha="255" />
          <rampLegendSettings useContinuousLegend="0" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>
