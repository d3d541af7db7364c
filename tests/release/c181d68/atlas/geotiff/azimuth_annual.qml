<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" alphaBand="-1" classificationMin="-25.0" classificationMax="30.0">
      <rastershader>
        <colorrampshader colorRampType="INTERPOLATED" classificationMode="2" clip="0" minimumValue="-25.0" maximumValue="30.0">
          <item value="-25.0" color="#e9932d" label="‎≤−25°" alpha="255" />
          <item value="-20.0" color="#f9b158" label="−20°" alpha="255" />
          <item value="-15.0" color="#fdc885" label="−15°" alpha="255" />
          <item value="-10.0" color="#feddaf" label="−10°" alpha="255" />
          <item value="-5.0" color="#fbebd5" label="−5°" alpha="255" />
          <item value="0.0" color="#f6f6f7" label="0°" alpha="255" />
          <item value="5.0" color="#e7e8f1" label="5°" alpha="255" />
          <item value="10.0" color="#d5d6e9" label="10°" alpha="255" />
          <item value="15.0" color="#c2bedc" label="15°" alpha="255" />
          <item value="20.0" color="#aba3cd" label="20°" alpha="255" />
          <item value="25.0" color="#9085b8" label="25°" alpha="255" />
          <item value="30.0" color="#7764a5" label="30°" alpha="255" />
          <rampLegendSettings useContinuousLegend="0" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>
