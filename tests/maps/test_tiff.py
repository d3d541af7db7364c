import numpy as np
import pytest
import rasterio
from PIL import Image

import atlas
from atlas.maps.page.canvas import Page
from atlas.text.language import Language

# Tags and values of the TIFF 6.0 specification.
_BITS, _COMPRESSION, _PHOTOMETRIC = 258, 259, 262
_X_RESOLUTION, _Y_RESOLUTION, _UNIT = 282, 283, 296
_LZW, _RGB, _INCH = 5, 2, 2


@pytest.fixture(scope="module")
def yazd():
    return atlas.site("Yazd", settings={"maps.dpi": 50})


def pixels_of(path):
    with Image.open(path) as picture:
        return np.array(picture.convert("RGB"))


def test_a_tiff_is_the_png_in_rgb_with_its_dpi(built, cli, tmp_path):
    for name in ("a.png", "a.TIF"):
        options = "--out", tmp_path / name, "--width", 8, "--dpi", 254, "--labels", "none"
        assert cli("map", "tilt_06", "--from", built.folder, *options)[0] == 0
    with Image.open(tmp_path / "a.TIF") as picture:
        tags = dict(picture.tag_v2)
        assert (picture.format, picture.width) == ("TIFF", 800)
    assert (tags[_BITS], tags[_PHOTOMETRIC], tags[_COMPRESSION]) == ((8, 8, 8), _RGB, _LZW)
    assert (tags[_X_RESOLUTION], tags[_Y_RESOLUTION], tags[_UNIT]) == (254, 254, _INCH)
    # GDAL is a second reader, beside the library that wrote the file.
    with pytest.warns(rasterio.errors.NotGeoreferencedWarning):
        file = rasterio.open(tmp_path / "a.TIF")
    with file:
        assert np.array_equal(np.moveaxis(file.read(), 0, -1), pixels_of(tmp_path / "a.png"))


def test_a_poster_is_not_held_to_pillows_limit_on_strangers_files(monkeypatch):
    monkeypatch.setattr(Image, "MAX_IMAGE_PIXELS", 100)
    assert Page(2, 2, Language("en")).render("tiff", 100).startswith((b"II*\0", b"MM\0*"))


def test_a_sites_plot_is_a_tiff_too_and_replaces_an_earlier_one(yazd, tmp_path):
    (tmp_path / "a.tiff").write_bytes(b"no picture")
    for name in ("a.png", "a.tiff", "a.tiff"):
        yazd.plot(tmp_path / name)
    with Image.open(tmp_path / "a.tiff") as picture:
        assert (picture.format, picture.mode, picture.info["dpi"]) == ("TIFF", "RGB", (50, 50))
    assert np.array_equal(pixels_of(tmp_path / "a.tiff"), pixels_of(tmp_path / "a.png"))


def test_no_picture_replaces_a_geotiff(yazd, built, tmp_path):
    heights, data = tmp_path / "dem.tif", (built.folder / "geotiff" / "tilt_01.tif").read_bytes()
    heights.write_bytes(data)
    with pytest.raises(atlas.AtlasError, match=r"dem\.tif: is a GeoTIFF"):
        yazd.plot(heights)
    with pytest.raises(atlas.AtlasError, match=r"dem\.tif: is a GeoTIFF"):
        atlas.draw_map(built.folder, "tilt_01", heights)
    assert heights.read_bytes() == data
