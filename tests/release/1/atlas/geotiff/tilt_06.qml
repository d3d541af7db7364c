<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" alphaBand="-1" classificationMin="-2.0" classificationMax="-0.4">
      <rastershader>
        <colorrampshader colorRampType="INTERPOLATED" classificationMode="2" clip="0" minimumValue="-2.0" maximumValue="-0.4">
          <item value="-2.0" color="#fde725" label="−2.0°" alpha="255" />
          <item value="-1.8" color="#c2df23" label="−1.8°" alpha="255" />
          <item value="-1.6" color="#86d549" label="−1.6°" alpha="255" />
          <item value="-1.4" color="#50c46a" label="−1.4°" alpha="255" />
          <item value="-1.2" color="#2ab07f" label="−1.2°" alpha="255" />
          <item value="-1.0" color="#1e9b8a" label="−1.0°" alpha="255" />
          <item value="-0.8" color="#25848e" label="−0.8°" alpha="255" />
          <item value="-0.6" color="#2e6f8e" label="−0.6°" alpha="255" />
          <item value="-0.4" color="#38588c" label="−0.4°" alpha="255" />
          <rampLegendSettings useContinuousLegend="0" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>
