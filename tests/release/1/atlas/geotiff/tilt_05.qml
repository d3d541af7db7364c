<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" alphaBand="-1" classificationMin="5.2" classificationMax="6.3">
      <rastershader>
        <colorrampshader colorRampType="INTERPOLATED" classificationMode="2" clip="0" minimumValue="5.2" maximumValue="6.3">
          <item value="5.2" color="#fde725" label="5.2°" alpha="255" />
          <item value="5.3" color="#d5e21a" label="5.3°" alpha="255" />
          <item value="5.4" color="#a8db34" label="5.4°" alpha="255" />
          <item value="5.5" color="#7cd250" label="5.5°" alpha="255" />
          <item value="5.6" color="#56c667" label="5.6°" alpha="255" />
          <item value="5.7" color="#37b878" label="5.7°" alpha="255" />
          <item value="5.8" color="#23a983" label="5.8°" alpha="255" />
          <item value="5.9" color="#1f998a" label="5.9°" alpha="255" />
          <item value="6.0" color="#23898e" label="6.0°" alpha="255" />
          <item value="6.1" color="#29798e" label="6.1°" alpha="255" />
          <item value="6.2" color="#30698e" label="6.2°" alpha="255" />
          <item value="6.3" color="#38588c" label="6.3°" alpha="255" />
          <rampLegendSettings useContinuousLegend="0" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>
