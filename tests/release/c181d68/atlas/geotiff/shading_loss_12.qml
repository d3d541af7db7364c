<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" alphaBand="-1" classificationMin="0.0" classificationMax="16.0">
      <rastershader>
        <colorrampshader colorRampType="INTERPOLATED" classificationMode="2" clip="0" minimumValue="0.0" maximumValue="16.0">
          <item value="0.0" color="#f7f4f9" label="0 %" alpha="255" />
          <item value="2.0" color="#e9e3f0" label="2 %" alpha="255" />
          <item value="4.0" color="#d8c1de" label="4 %" alpha="255" />
          <item value="6.0" color="#cc9fcd" label="6 %" alpha="255" />
          <item value="8.0" color="#d677b9" label="8 %" alpha="255" />
          <item value="10.0" color="#e3469c" label="10 %" alpha="255" />
          <item value="12.0" color="#dd2075" label="12 %" alpha="255" />
          <item value="14.0" color="#bd0c50" label="14 %" alpha="255" />
          <item value="16.0" color="#8d003b" label="‎≥16 %" alpha="255" />
          <rampLegendSettings useContinuousLegend="0" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>
