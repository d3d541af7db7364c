<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" alphaBand="-1" classificationMin="13.5" classificationMax="14.6">
      <rastershader>
        <colorrampshader colorRampType="INTERPOLATED" classificationMode="2" clip="0" minimumValue="13.5" maximumValue="14.6">
          <item value="13.5" color="#fde725" label="13.5°" alpha="255" />
          <item value="13.6" color="#d5e21a" label="13.6°" alpha="255" />
          <item value="13.7" color="#a8db34" label="13.7°" alpha="255" />
          <item value="13.8" color="#7cd250" label="13.8°" alpha="255" />
          <item value="13.9" color="#56c667" label="13.9°" alpha="255" />
          <item value="14.0" color="#37b878" label="14.0°" alpha="255" />
          <item value="14.1" color="#23a983" label="14.1°" alpha="255" />
          <item value="14.2" color="#1f998a" label="14.2°" alpha="255" />
          <item value="14.3" color="#23898e" label="14.3°" alpha="255" />
          <item value="14.4" color="#29798e" label="14.4°" alpha="255" />
          <item value="14.5" color="#30698e" label="14.5°" alpha="255" />
          <item value="14.6" color="#38588c" label="14.6°" alpha="255" />
          <rampLegendSettings useContinuousLegend="0" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>
