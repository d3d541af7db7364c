<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" alphaBand="-1" classificationMin="0.675" classificationMax="0.71">
      <rastershader>
        <colorrampshader colorRampType="INTERPOLATED" classificationMode="2" clip="0" minimumValue="0.675" maximumValue="0.71">
          <item value="0.675" color="#fff2ee" label="0.675°" alpha="255" />
          <item value="0.68" color="#fdddda" label="0.680°" alpha="255" />
          <item value="0.685" color="#fcc5c0" label="0.685°" alpha="255" />
          <item value="0.69" color="#faa3b6" label="0.690°" alpha="255" />
          <item value="0.695" color="#f875a6" label="0.695°" alpha="255" />
          <item value="0.7" color="#e6479b" label="0.700°" alpha="255" />
          <item value="0.705" color="#c4198a" label="0.705°" alpha="255" />
          <item value="0.71" color="#99017b" label="0.710°" alpha="255" />
          <rampLegendSettings useContinuousLegend="0" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>
