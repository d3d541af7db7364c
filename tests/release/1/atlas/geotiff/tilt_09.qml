<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" alphaBand="-1" classificationMin="29.0" classificationMax="31.2">
      <rastershader>
        <colorrampshader colorRampType="INTERPOLATED" classificationMode="2" clip="0" minimumValue="29.0" maximumValue="31.2">
          <item value="29.0" color="#fde725" label="29.0°" alpha="255" />
          <item value="29.2" color="#d5e21a" label="29.2°" alpha="255" />
          <item value="29.4" color="#a8db34" label="29.4°" alpha="255" />
          <item value="29.6" color="#7cd250" label="29.6°" alpha="255" />
          <item value="29.8" color="#56c667" label="29.8°" alpha="255" />
          <item value="30.0" color="#37b878" label="30.0°" alpha="255" />
          <item value="30.2" color="#23a983" label="30.2°" alpha="255" />
          <item value="30.4" color="#1f998a" label="30.4°" alpha="255" />
          <item value="30.6" color="#23898e" label="30.6°" alpha="255" />
          <item value="30.8" color="#29798e" label="30.8°" alpha="255" />
          <item value="31.0" color="#30698e" label="31.0°" alpha="255" />
          <item value="31.2" color="#38588c" label="31.2°" alpha="255" />
          <rampLegendSettings useContinuousLegend="0" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>
