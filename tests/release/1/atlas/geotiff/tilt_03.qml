<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" alphaBand="-1" classificationMin="33.4" classificationMax="36.0">
      <rastershader>
        <colorrampshader colorRampType="INTERPOLATED" classificationMode="2" clip="0" minimumValue="33.4" maximumValue="36.0">
          <item value="33.4" color="#fde725" label="33.4°" alpha="255" />
          <item value="33.6" color="#dae319" label="33.6°" alpha="255" />
          <item value="33.8" color="#b5de2b" label="33.8°" alpha="255" />
          <item value="34.0" color="#8ed645" label="34.0°" alpha="255" />
          <item value="34.2" color="#6ccd5a" label="34.2°" alpha="255" />
          <item value="34.4" color="#4ec36b" label="34.4°" alpha="255" />
          <item value="34.6" color="#34b679" label="34.6°" alpha="255" />
          <item value="34.8" color="#24aa83" label="34.8°" alpha="255" />
          <item value="35.0" color="#1e9c89" label="35.0°" alpha="255" />
          <item value="35.2" color="#218f8d" label="35.2°" alpha="255" />
          <item value="35.4" color="#26828e" label="35.4°" alpha="255" />
          <item value="35.6" color="#2c738e" label="35.6°" alpha="255" />
          <item value="35.8" color="#31668e" label="35.8°" alpha="255" />
          <item value="36.0" color="#38588c" label="36.0°" alpha="255" />
          <rampLegendSettings useContinuousLegend="0" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>
