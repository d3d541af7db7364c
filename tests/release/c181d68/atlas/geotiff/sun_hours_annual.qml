<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" alphaBand="-1" classificationMin="9.2" classificationMax="12.0">
      <rastershader>
        <colorrampshader colorRampType="INTERPOLATED" classificationMode="2" clip="0" minimumValue="9.2" maximumValue="12.0">
          <item value="9.2" color="#41049d" label="9.2 h a day" alpha="255" />
          <item value="9.4" color="#5c01a6" label="9.4 h a day" alpha="255" />
          <item value="9.6" color="#7501a8" label="9.6 h a day" alpha="255" />
          <item value="9.8" color="#8d0ba5" label="9.8 h a day" alpha="255" />
          <item value="10.0" color="#a31e9a" label="10.0 h a day" alpha="255" />
          <item value="10.2" color="#b6308b" label="10.2 h a day" alpha="255" />
          <item value="10.4" color="#c8437b" label="10.4 h a day" alpha="255" />
          <item value="10.6" color="#d6556d" label="10.6 h a day" alpha="255" />
          <item value="10.8" color="#e4695e" label="10.8 h a day" alpha="255" />
          <item value="11.0" color="#ef7c51" label="11.0 h a day" alpha="255" />
          <item value="11.2" color="#f79342" label="11.2 h a day" alpha="255" />
          <item value="11.4" color="#fca934" label="11.4 h a day" alpha="255" />
          <item value="11.6" color="#fdc328" label="11.6 h a day" alpha="255" />
          <item value="11.8" color="#f9dd25" label="11.8 h a day" alpha="255" />
          <item value="12.0" color="#f0f921" label="12.0 h a day" alpha="255" />
          <rampLegendSettings useContinuousLegend="0" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>
