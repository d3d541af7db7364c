<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" alphaBand="-1" classificationMin="28.0" classificationMax="34.0">
      <rastershader>
        <colorrampshader colorRampType="INTERPOLATED" classificationMode="2" clip="0" minimumValue="28.0" maximumValue="34.0">
          <item value="28.0" color="#0d0887" label="‎≤28.0°" alpha="255" />
          <item value="28.5" color="#3a049a" label="28.5°" alpha="255" />
          <item value="29.0" color="#5c01a6" label="29.0°" alpha="255" />
          <item value="29.5" color="#7e03a8" label="29.5°" alpha="255" />
          <item value="30.0" color="#9c179e" label="30.0°" alpha="255" />
          <item value="30.5" color="#b52f8c" label="30.5°" alpha="255" />
          <item value="31.0" color="#cc4778" label="31.0°" alpha="255" />
          <item value="31.5" color="#de5f65" label="31.5°" alpha="255" />
          <item value="32.0" color="#ed7953" label="32.0°" alpha="255" />
          <item value="32.5" color="#f89540" label="32.5°" alpha="255" />
          <item value="33.0" color="#fdb42f" label="33.0°" alpha="255" />
          <item value="33.5" color="#fbd524" label="33.5°" alpha="255" />
          <item value="34.0" color="#f0f921" label="34.0°" alpha="255" />
          <rampLegendSettings useContinuousLegend="0" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>
