"""What a project shows as it opens.    first_view.py PROJECT LON LAT [CORE]

With a CORE, the threads that load the layers are made to end late. QGIS 3.44 then loses the CRS of
a project that is prone to it in most openings, and not only in a few.
"""

import contextlib
import os
import threading

from common import canvas_settings, colour_drawn, opened, run
from qgis.core import QgsCoordinateTransform, QgsProject


def slow_the_other_threads(loaded, count):
    for thread in map(int, os.listdir("/proc/self/task")) if loaded == count else ():  # noqa: PTH208
        if thread != threading.get_native_id():
            with contextlib.suppress(ProcessLookupError):
                os.sched_setscheduler(thread, os.SCHED_IDLE, os.sched_param(0))


def first_view(path, lon, lat, core=None):
    if core:
        os.sched_setaffinity(0, {int(core)})
        QgsProject.instance().layerLoaded.connect(slow_the_other_threads)
    project = opened(path)
    lost = [
        name
        for name, layer in project.mapLayers().items()
        if not QgsCoordinateTransform(layer.crs(), project.crs(), project).isValid()
    ]
    return {"colour": colour_drawn(canvas_settings(project), (lon, lat)), "lost": lost}


run(first_view)
