<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" alphaBand="-1" classificationMin="1.2" classificationMax="2.6">
      <rastershader>
        <colorrampshader colorRampType="INTERPOLATED" classificationMode="2" clip="0" minimumValue="1.2" maximumValue="2.6">
          <item value="1.2" color="#fde725" label="1.2°" alpha="255" />
          <item value="1.3" color="#dde318" label="1.3°" alpha="255" />
          <item value="1.4" color="#bade28" label="1.4°" alpha="255" />
          <item value="1.5" color="#95d840" label="1.5°" alpha="255" />
          <item value="1.6" color="#75d054" label="1.6°" alpha="255" />
          <item value="1.7" color="#58c765" label="1.7°" alpha="255" />
          <item value="1.8" color="#3dbc74" label="1.8°" alpha="255" />
          <item value="1.9" color="#2ab07f" label="1.9°" alpha="255" />
          <item value="2.0" color="#20a486" label="2.0°" alpha="255" />
          <item value="2.1" color="#1f978b" label="2.1°" alpha="255" />
          <item value="2.2" color="#228b8d" label="2.2°" alpha="255" />
          <item value="2.3" color="#277f8e" label="2.3°" alpha="255" />
          <item value="2.4" color="#2c718e" label="2.4°" alpha="255" />
          <item value="2.5" color="#32658e" label="2.5°" alpha="255" />
          <item value="2.6" color="#38588c" label="2.6°" alpha="255" />
          <rampLegendSettings useContinuousLegend="0" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>
