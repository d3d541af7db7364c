<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" alphaBand="-1" classificationMin="18.1" classificationMax="19.4">
      <rastershader>
        <colorrampshader colorRampType="INTERPOLATED" classificationMode="2" clip="0" minimumValue="18.1" maximumValue="19.4">
          <item value="18.1" color="#fde725" label="18.1°" alpha="255" />
          <item value="18.2" color="#dae319" label="18.2°" alpha="255" />
          <item value="18.3" color="#b5de2b" label="18.3°" alpha="255" />
          <item value="18.4" color="#8ed645" label="18.4°" alpha="255" />
          <item value="18.5" color="#6ccd5a" label="18.5°" alpha="255" />
          <item value="18.6" color="#4ec36b" label="18.6°" alpha="255" />
          <item value="18.7" color="#34b679" label="18.7°" alpha="255" />
          <item value="18.8" color="#24aa83" label="18.8°" alpha="255" />
          <item value="18.9" color="#1e9c89" label="18.9°" alpha="255" />
          <item value="19.0" color="#218f8d" label="19.0°" alpha="255" />
          <item value="19.1" color="#26828e" label="19.1°" alpha="255" />
          <item value="19.2" color="#2c738e" label="19.2°" alpha="255" />
          <item value="19.3" color="#31668e" label="19.3°" alpha="255" />
          <item value="19.4" color="#38588c" label="19.4°" alpha="255" />
          <rampLegendSettings useContinuousLegend="0" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>
