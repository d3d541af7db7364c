<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" alphaBand="-1" classificationMin="57.5" classificationMax="63.0">
      <rastershader>
        <colorrampshader colorRampType="INTERPOLATED" classificationMode="2" clip="0" minimumValue="57.5" maximumValue="63.0">
          <item value="57.5" color="#0d0887" label="57.5°" alpha="255" />
          <item value="58.0" color="#3e049c" label="58.0°" alpha="255" />
          <item value="58.5" color="#6300a7" label="58.5°" alpha="255" />
          <item value="59.0" color="#8606a6" label="59.0°" alpha="255" />
          <item value="59.5" color="#a62098" label="59.5°" alpha="255" />
          <item value="60.0" color="#c03a83" label="60.0°" alpha="255" />
          <item value="60.5" color="#d5546e" label="60.5°" alpha="255" />
          <item value="61.0" color="#e76f5a" label="61.0°" alpha="255" />
          <item value="61.5" color="#f68d45" label="61.5°" alpha="255" />
          <item value="62.0" color="#fdae32" label="62.0°" alpha="255" />
          <item value="62.5" color="#fcd225" label="62.5°" alpha="255" />
          <item value="63.0" color="#f0f921" label="63.0°" alpha="255" />
          <rampLegendSettings useContinuousLegend="0" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>
