<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" alphaBand="-1" classificationMin="44.0" classificationMax="46.4">
      <rastershader>
        <colorrampshader colorRampType="INTERPOLATED" classificationMode="2" clip="0" minimumValue="44.0" maximumValue="46.4">
          <item value="44.0" color="#fde725" label="44.0°" alpha="255" />
          <item value="44.2" color="#d8e219" label="44.2°" alpha="255" />
          <item value="44.4" color="#addc30" label="44.4°" alpha="255" />
          <item value="44.6" color="#86d549" label="44.6°" alpha="255" />
          <item value="44.8" color="#60ca60" label="44.8°" alpha="255" />
          <item value="45.0" color="#42be71" label="45.0°" alpha="255" />
          <item value="45.2" color="#2ab07f" label="45.2°" alpha="255" />
          <item value="45.4" color="#1fa187" label="45.4°" alpha="255" />
          <item value="45.6" color="#20938c" label="45.6°" alpha="255" />
          <item value="45.8" color="#25848e" label="45.8°" alpha="255" />
          <item value="46.0" color="#2a768e" label="46.0°" alpha="255" />
          <item value="46.2" color="#31678e" label="46.2°" alpha="255" />
          <item value="46.4" color="#38588c" label="46.4°" alpha="255" />
          <rampLegendSettings useContinuousLegend="0" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>
