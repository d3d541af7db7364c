"""The words of headers and titles. Those of other languages than English are model-made."""

import re

from atlas.readers.units import Unit, words_of
from atlas.strings import name_key


def _keys(text: str) -> frozenset[str]:
    return frozenset(map(name_key, text.split()))


def word_keys(text: str) -> set[str]:
    """A text's words, spelled as the sets of this module spell them."""
    return set(map(name_key, re.findall(r"[^\W\d]+", words_of(text))))


# Whole headers, by role. Of two columns with one role, the one named earlier here is used.
ROLE_NAMES = {
    "name": "name, name en, station name, site name, english name, city, city name, capital, "
    "place, location, town, نام, نام ایستگاه, ایستگاه, شهر, نام شهر, stationsname, ort, stadt, "
    "nom, nom station, nom de la station, nom usuel, ville, nombre, ciudad, localidad, nome, "
    "cidade, città, località, naam, plaats, nazwa, nazwa stacji, istasyon adı, ad, şehir, "
    "название, город, الاسم, اسم, اسم المحطة, المدينة, الموقع, province, استان, il",
    "name_fa": "name fa, persian name, farsi name, نام فارسی",
    "station_id": "station id, site id, wmo id, wmo, station code, id, code, کد ایستگاه, کد, "
    "شناسه, station number, station no, stations id, staid, num poste, indicativo, código, "
    "istasyon no, رقم المحطة",
    "station": "station, site, stn, estación, estação, stazione, stacja, istasyon, станция, "
    "المحطة, محطة",
    "lat": "geometry lat, lat, latitude, عرض جغرافیایی, عرض, latitud, latitudine, breite, "
    "breitengrad, geo breite, geographische breite, breedte, breedtegraad, szerokość, "
    "szerokość geograficzna, enlem, широта, خط العرض, دائرة العرض, العرض, y, northing, utm y, "
    "y utm, utm northing, utm n, y coord, ycoord, point y",
    "lon": "geometry lon, lon, longitude, long, lng, طول جغرافیایی, طول, longitud, longitudine, "
    "länge, laenge, längengrad, geo länge, geo laenge, geographische länge, lengte, lengtegraad, "
    "długość, długość geograficzna, boylam, долгота, خط الطول, الطول, x, easting, utm x, x utm, "
    "utm easting, utm e, x coord, xcoord, point x",
    "lat_minutes": "lat min, lat minutes, latitude min, latitude minutes, دقیقه عرض",
    "lon_minutes": "lon min, lon minutes, long min, longitude min, longitude minutes, دقیقه طول",
    "lat_seconds": "lat sec, lat seconds, latitude sec, latitude seconds",
    "lon_seconds": "lon sec, lon seconds, long sec, longitude sec, longitude seconds",
    "lat_side": "n/s, lat hem, lat dir, hemisphere",
    "lon_side": "e/w, lon hem, lon dir",
    "elevation": "elevation, elev, altitude, alt, height, station elevation, ارتفاع, "
    "ارتفاع از سطح دریا, altitud, elevación, altitudine, quota, alti, höhe, hoehe, stationshöhe, "
    "stationshoehe, hoogte, wysokość, rakım, yükseklik, высота, الارتفاع",
    "country": "country, کشور, pays, país, paese, ülke, страна, الدولة",
    "source": "source, منبع",
    "years": "years",
    "sunshine_fit": "sunshine fit",
    "date": "date, data, time, datetime, timestamp, yyyymmdd, تاریخ, تاریخ میلادی, تاریخ شمسی, "
    "datum, mess datum, fecha, tarih, дата, التاريخ, aaaammjj, yyyymm, aaaamm, year month, "
    "zeitstempel, horodatage, fecha hora, fecha y hora, date heure, data hora, data ora, "
    "datum zeit, datum uhrzeit, tarih saat, date and time, period end, period start, valid time",
    "year": "year, yr, yyyy, سال, سال میلادی, سال شمسی, سال آبی, jahr, année, año, anno, jaar, "
    "rok, yıl, год, السنة, سنة, العام",
    "month": "month, mo, mon, ماه, monat, mois, mes, mese, maand, miesiąc, ay, месяц, الشهر, "
    "months, meses, aylar",
    "day": "day, dy, روز, tag, jour, día, giorno, dag, dzień, gün, день, اليوم, يوم",
    "doy": "doy, day of year, julian day, jday",
    "hour": "hour, hr, hh, hhmm, time of day, stunde, uhrzeit, zeit, heure, hora, ora, uur, tijd, "
    "godzina, saat, час, время, ساعت, زمان, الساعة, الوقت",
    "minute": "minute, minuto, minuut, dakika, دقیقه",
    "unit": "unit, units, واحد, einheit, unité, unidad, unidade, birim",
    "parameter": "parameter, variable, quantity, elem, element",
}
# Columns of known formats, whose meanings and units are not in their names.
KNOWN_COLUMNS = {
    "radglo24": ("ghi", Unit("J/cm²", "day")),
    "sshn": ("sunshine", Unit("hours", "day")),
    "tsun": ("sunshine", Unit()),
    "hhm": ("ghi", Unit("kWh/m²", "month")),
    "kd": ("diffuse_fraction", Unit()),
    "allskysfcswdwn": ("ghi", Unit()),
    "allskysfcswdiff": ("dhi", Unit()),
    "allskysfcswdni": ("dni", Unit()),
    "allskykt": ("clearness", Unit()),
    "slrw": ("ghi", Unit("W/m²")),
    "slrkw": ("ghi", Unit("kW/m²")),
    "slrmj": ("ghi", Unit("MJ/m²")),
    "slrkj": ("ghi", Unit("kJ/m²")),
    "globhor": ("ghi", Unit()),
    "diffhor": ("dhi", Unit()),
    "ssrd": ("ghi", Unit()),
    "rsds": ("ghi", Unit("W/m²")),
}
PYRANOMETER = _keys("pyranometer pyranometre piranometro piranometre пиранометр پیرانومتر")
HORIZONTAL = _keys(
    "ghi horizontal horizontale horizontaal horiz orizzontale yatay افقی أفقي الأفقي горизонтальную"
)
GLOBAL = _keys("global globale globalstrahlung küresel суммарная کل کلی الكلي")
QUANTITY_WORDS = {
    "dhi_erbs_daily": _keys("erbs"),
    "dhi": _keys(
        "dhi diffuse dif diffus diffusstrahlung difusa diffusa difüz рассеянная "
        "پراکنده پخشی المنتشر"
    ),
    "clearness": _keys("kt clearness صافی شفافیت"),
    "sunshine": _keys(
        "sunshine tsun آفتابی sonnenschein sonnenscheindauer sonnenstunden ensoleillement "
        "heliofanía eliofania soleggiamento zonneschijn zonneschijnduur zonuren usłonecznienie "
        "güneşlenme сияния سطوع السطوع"
    ),
    "ghi": PYRANOMETER
    | _keys(
        "ghi radiation irradiation irradiance srad solarrad solarradiation swdown swin exposure "
        "تابش globalstrahlung strahlung einstrahlung sonneneinstrahlung solarstrahlung rayonnement "
        "radiación irradiación irradiancia radiação irradiação radiazione irraggiamento straling "
        "promieniowanie radyasyon radyasyonu ışınım ışınımı радиация إشعاع الإشعاع"
    ),
}
# These say that a column holds the values, but not of what.
VALUE_WORDS = _keys(
    "value rad rs rg insolation insolat insolación insolação global مقدار wert valeur valor "
    "valore değer значение القيمة"
)
# A header is read only if all its words are known: "net", "tilted" or "possible" must not slip by.
KNOWN_WORDS = VALUE_WORDS.union(PYRANOMETER, HORIZONTAL, GLOBAL, *QUANTITY_WORDS.values()) | _keys(
    "values h m solar sun mean avg ave average daily monthly hourly total tot sum per day month "
    "normal normals shortwave short wave sw incoming downward downwards downwelling down surface "
    "plane on a the of in all sky index duration bright actual measured observed energy fraction "
    "ratio radglo24 sshn "
    "میانگین متوسط مجموع ماه ماهانه روزانه خورشید خورشیدی سطح روی بر در شاخص ضریب آسمان هوا تعداد "
    "انرژی میزان دریافتی الشمسي الشمس شمسي الشهري اليومي معدل عدد مدة "
    "mittel mittlere summe tagessumme monatssumme der dauer sonne "
    "solaire soleil moyen moyenne mensuel mensuelle quotidien journalier durée de d du en "
    "sol media medio promedio mensual diaria diario mensal brillo solare sole giornaliera mensile "
    "di zon słoneczne całkowite güneş süresi şiddeti ortalama toplam aylık günlük "
    "солнечная солнечного продолжительность"
)
TEMPERATURE_WORDS = _keys(
    "temperature temp t ta tair airt airtc airtemp tamb tavg tmean tmed tmoy tdry drybulb bulb "
    "tmax tmin temperatur lufttemperatur temperatura temperatuur sıcaklık sıcaklığı температура "
    "دما دمای حرارت الحرارة"
)
WIND_WORDS = _keys(
    "wind ws wspd windspeed wspeed ff windgeschwindigkeit vent viento vento rüzgar باد الرياح"
)
HIGHEST = _keys("hi high max maximum máxima tmax حداکثر بیشینه")
LOWEST = _keys("low min minimum mínima tmin حداقل کمینه")
WEATHER_WORDS = TEMPERATURE_WORDS.union(WIND_WORDS, HIGHEST, LOWEST) | _keys(
    "air ambient amb dry outdoor outside out mean avg ave average daily monthly at in of the "
    "c f k o oc deg degc degf degree degrees celsius fahrenheit kelvin speed sp spd velocity "
    "m s ms mps km h hr kmh kph mph kt kts kn knots de del do du l ar aire aria media moyenne "
    "mittel vitesse velocidad velocidade hava ortalama hızı воздуха هوا میانگین متوسط درجه درجة "
    "سرعت سرعة"
)
# What names a row that sums or averages the others.
SUMMARY_WORDS = _keys(
    "ann annual year yearly total totals mean average avg sum max min jahr summe mittel "
    "annuel année moyenne anual año media promedio annuale anno totale jaar yıllık toplam ortalama "
    "год سالانه میانگین مجموع السنوي المعدل"
)
