<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" alphaBand="-1" classificationMin="47.5" classificationMax="50.5">
      <rastershader>
        <colorrampshader colorRampType="INTERPOLATED" classificationMode="2" clip="0" minimumValue="47.5" maximumValue="50.5">
          <item value="47.5" color="#fde725" label="47.5°" alpha="255" />
          <item value="48.0" color="#addc30" label="48.0°" alpha="255" />
          <item value="48.5" color="#60ca60" label="48.5°" alpha="255" />
          <item value="49.0" color="#2ab07f" label="49.0°" alpha="255" />
          <item value="49.5" color="#20938c" label="49.5°" alpha="255" />
          <item value="50.0" color="#2a768e" label="50.0°" alpha="255" />
          <item value="50.5" color="#38588c" label="50.5°" alpha="255" />
          <rampLegendSettings useContinuousLegend="0" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>
