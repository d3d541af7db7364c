<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" alphaBand="-1" classificationMin="0.89" classificationMax="1.0">
      <rastershader>
        <colorrampshader colorRampType="INTERPOLATED" classificationMode="2" clip="0" minimumValue="0.89" maximumValue="1.0">
          <item value="0.89" color="#083370" label="0.89" alpha="255" />
          <item value="0.9" color="#2f426d" label="0.90" alpha="255" />
          <item value="0.91" color="#46516c" label="0.91" alpha="255" />
          <item value="0.92" color="#5a5f6e" label="0.92" alpha="255" />
          <item value="0.93" color="#6c6e72" label="0.93" alpha="255" />
          <item value="0.94" color="#7e7d78" label="0.94" alpha="255" />
          <item value="0.95" color="#928d78" label="0.95" alpha="255" />
          <item value="0.96" color="#a79d73" label="0.96" alpha="255" />
          <item value="0.97" color="#bdae6c" label="0.97" alpha="255" />
          <item value="0.98" color="#d3c05f" label="0.98" alpha="255" />
          <item value="0.99" color="#ead34c" label="0.99" alpha="255" />
          <item value="1.0" color="#fee838" label="1.00" alpha="255" />
          <rampLegendSettings useContinuousLegend="0" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>
