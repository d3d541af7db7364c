<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" alphaBand="-1" classificationMin="59.4" classificationMax="61.4">
      <rastershader>
        <colorrampshader colorRampType="INTERPOLATED" classificationMode="2" clip="0" minimumValue="59.4" maximumValue="61.4">
          <item value="59.4" color="#fde725" label="59.4°" alpha="255" />
          <item value="59.6" color="#d0e11c" label="59.6°" alpha="255" />
          <item value="59.8" color="#9dd93b" label="59.8°" alpha="255" />
          <item value="60.0" color="#6ece58" label="60.0°" alpha="255" />
          <item value="60.2" color="#48c16e" label="60.2°" alpha="255" />
          <item value="60.4" color="#2ab07f" label="60.4°" alpha="255" />
          <item value="60.6" color="#1f9f88" label="60.6°" alpha="255" />
          <item value="60.8" color="#218e8d" label="60.8°" alpha="255" />
          <item value="61.0" color="#287c8e" label="61.0°" alpha="255" />
          <item value="61.2" color="#306a8e" label="61.2°" alpha="255" />
          <item value="61.4" color="#38588c" label="61.4°" alpha="255" />
          <rampLegendSettings useContinuousLegend="0" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>
