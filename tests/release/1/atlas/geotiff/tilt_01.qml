<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" alphaBand="-1" classificationMin="57.2" classificationMax="59.4">
      <rastershader>
        <colorrampshader colorRampType="INTERPOLATED" classificationMode="2" clip="0" minimumValue="57.2" maximumValue="59.4">
          <item value="57.2" color="#fde725" label="57.2°" alpha="255" />
          <item value="57.4" color="#d5e21a" label="57.4°" alpha="255" />
          <item value="57.6" color="#a8db34" label="57.6°" alpha="255" />
          <item value="57.8" color="#7cd250" label="57.8°" alpha="255" />
          <item value="58.0" color="#56c667" label="58.0°" alpha="255" />
          <item value="58.2" color="#37b878" label="58.2°" alpha="255" />
          <item value="58.4" color="#23a983" label="58.4°" alpha="255" />
          <item value="58.6" color="#1f998a" label="58.6°" alpha="255" />
          <item value="58.8" color="#23898e" label="58.8°" alpha="255" />
          <item value="59.0" color="#29798e" label="59.0°" alpha="255" />
          <item value="59.2" color="#30698e" label="59.2°" alpha="255" />
          <item value="59.4" color="#38588c" label="59.4°" alpha="255" />
          <rampLegendSettings useContinuousLegend="0" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>
