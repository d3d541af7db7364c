<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" alphaBand="-1" classificationMin="55.0" classificationMax="56.6">
      <rastershader>
        <colorrampshader colorRampType="INTERPOLATED" classificationMode="2" clip="0" minimumValue="55.0" maximumValue="56.6">
          <item value="55.0" color="#fde725" label="55.0°" alpha="255" />
          <item value="55.2" color="#c2df23" label="55.2°" alpha="255" />
          <item value="55.4" color="#86d549" label="55.4°" alpha="255" />
          <item value="55.6" color="#50c46a" label="55.6°" alpha="255" />
          <item value="55.8" color="#2ab07f" label="55.8°" alpha="255" />
          <item value="56.0" color="#1e9b8a" label="56.0°" alpha="255" />
          <item value="56.2" color="#25848e" label="56.2°" alpha="255" />
          <item value="56.4" color="#2e6f8e" label="56.4°" alpha="255" />
          <item value="56.6" color="#38588c" label="56.6°" alpha="255" />
          <rampLegendSettings useContinuousLegend="0" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>
