#!/usr/bin/env python3
"""Opens an epifront output folder in ParaView, or saves a picture or an animation of it."""

import argparse
import json
import os
import shutil
import sys
from pathlib import Path
from typing import Any, NoReturn
from xml.etree import ElementTree

Proxy = Any  # ParaView's objects are made at run time, and have no static types.
INK = [0.11, 0.14, 0.16]
FRONT_COLOUR = [1.0, 0.5, 0.25]


def fail(message: str) -> NoReturn:
    print(f"error: {message}", file=sys.stderr)
    sys.exit(2)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="epifront-view", description=__doc__)
    parser.add_argument("folder", type=Path, help="the output folder of a run")
    parser.add_argument("--field", help="what to show; default: the species of the front")
    parser.add_argument("--time", type=float, help="show the frame nearest to this time; default: the last")
    parser.add_argument("--save", type=Path, metavar="FILE", help="save a picture (.png) or a state (.pvsm)")
    parser.add_argument("--animate", type=Path, metavar="FILE", help="save a video (.ogv) or frames (.png)")
    parser.add_argument("--size", type=int, nargs=2, default=[1200, 800], metavar=("WIDTH", "HEIGHT"))
    return parser.parse_args()


def read_summary(folder: Path) -> dict[str, Any]:
    """Empty while the run is still going."""
    summary = folder / "summary.json"
    return dict(json.loads(summary.read_text(encoding="utf-8"))) if summary.exists() else {}


def read_units(folder: Path) -> dict[str, str]:
    """Braces are left out, since ParaView takes a title for a format."""
    given = read_summary(folder).get("units") or {"time": "day", "length": "km"}
    return {key: unit.replace("{", "").replace("}", "") for key, unit in given.items()}


def range_over_time(source: Proxy, field: str, times: list[float]) -> tuple[float, float]:
    """One scale for the whole run, from some of its frames, so that colours mean the same in each."""
    ends: list[float] = []
    for time in times[:: 1 + len(times) // 20] + times[-1:]:
        source.UpdatePipeline(time)
        ends += source.CellData[field].GetRange()
    low, high = min(ends), max(ends)
    if abs(low) < 1e-4 * high:
        low = 0.0  # Round-off, or an undershoot within the tolerance.
    margin = abs(high) / 20 or 1.0
    return (low, high) if high - low > 1e-6 * abs(high) else (low - margin, high + margin)


def show_lines(paraview: Proxy, source: Proxy, field: str, ends: tuple[float, float],
               units: dict[str, str]) -> Proxy:
    view = paraview.CreateView("XYChartView")
    centres = paraview.CellCenters(Input=source)
    display = paraview.Show(centres, view)
    display.UseIndexForXAxis = 0
    display.XArrayName = "Points_X"
    display.SeriesVisibility = [field]
    display.SeriesColor = [field, "0", "0.447", "0.698"]
    display.SeriesLineThickness = [field, "3"]
    view.ChartTitle = units["time"] + " {time:g}"
    view.BottomAxisTitle, view.LeftAxisTitle = f"x ({units['length']})", field
    view.LeftAxisUseCustomRange = 1
    view.LeftAxisRangeMinimum, view.LeftAxisRangeMaximum = ends[0], ends[1] + 0.05 * (ends[1] - ends[0])
    return view


def show_map(paraview: Proxy, source: Proxy, field: str, ends: tuple[float, float],
             units: dict[str, str]) -> Proxy:
    view = paraview.CreateView("RenderView")
    view.UseColorPaletteForBackground = 0
    view.Background = [1, 1, 1]
    view.OrientationAxesVisibility = 0
    view.InteractionMode = "2D"
    view.CameraParallelProjection = 1
    grid = view.AxesGrid
    grid.Visibility = 1
    grid.XTitle, grid.YTitle = f"x ({units['length']})", f"y ({units['length']})    "
    grid.AxesToLabel = 3  # The low sides of x and y.
    grid.GridColor = grid.XTitleColor = grid.YTitleColor = grid.XLabelColor = grid.YLabelColor = INK
    grid.XTitleFontSize = grid.YTitleFontSize = grid.XLabelFontSize = grid.YLabelFontSize = 16

    display = paraview.Show(source, view)
    display.Representation = "Surface"
    display.Ambient, display.Diffuse = 1, 0
    paraview.ColorBy(display, ("CELLS", field))
    colours = paraview.GetColorTransferFunction(field)
    colours.ApplyPreset("Viridis (matplotlib)", True)
    colours.RescaleTransferFunction(*ends)
    colours.AutomaticRescaleRangeMode = "Never"
    display.SetScalarBarVisibility(view, True)
    bar = paraview.GetScalarBar(colours, view)
    bar.Title, bar.ComponentTitle = field, ""
    bar.TitleColor = bar.LabelColor = INK
    bar.RangeLabelFormat = "%.3g"
    bar.WindowLocation, bar.Position, bar.ScalarBarLength = "Any Location", [0.89, 0.2], 0.6

    clock = paraview.Show(paraview.AnnotateTimeFilter(Input=source, Format=units["time"] + " {time:g}"), view)
    clock.Color, clock.FontSize, clock.WindowLocation = INK, 22, "Upper Center"
    return view


def show_front(paraview: Proxy, source: Proxy, view: Proxy, species: str, level: float) -> None:
    # The surface drops hidden cells, whose zeros are no front. And a contour of the image itself logs errors.
    points = paraview.CellDatatoPointData(Input=paraview.ExtractSurface(Input=source))
    line = paraview.Contour(Input=points, ContourBy=["POINTS", species], Isosurfaces=[level],
                            ComputeScalars=0)
    display = paraview.Show(line, view)
    display.ColorArrayName = ["POINTS", ""]
    display.AmbientColor = display.DiffuseColor = FRONT_COLOUR
    display.Ambient, display.Diffuse, display.LineWidth = 1, 0, 3


def frame_map(view: Proxy, bounds: list[float], size: list[int]) -> None:
    """Fits the map into the view, with room for the axes, the time and the colour bar."""
    centre = [(bounds[0] + bounds[1]) / 2, (bounds[2] + bounds[3]) / 2]
    scale = max((bounds[3] - bounds[2]) / 0.82, (bounds[1] - bounds[0]) / 0.74 * size[1] / size[0]) / 2
    view.CameraFocalPoint = view.CenterOfRotation = [*centre, 0]
    view.CameraPosition = [*centre, 10 * scale]
    view.CameraParallelScale = scale


def main() -> None:
    arguments = parse_arguments()
    collection = arguments.folder.resolve() / "fields.pvd"
    if not collection.exists():
        fail(f"{arguments.folder} has no fields.pvd; it needs a run with a mesh and with output.fields")
    times = [float(entry.attrib["timestep"]) for entry in ElementTree.parse(collection).iter("DataSet")]
    if not times:
        fail(f"{collection} has no frame yet")
    if not os.environ.get("DISPLAY") and (arguments.save or arguments.animate) and shutil.which("xvfb-run"):
        # Without -noreset the server restarts between ParaView's first two connections, and drops the second.
        server = "-noreset -screen 0 {}x{}x24".format(*arguments.size)
        os.execvp("xvfb-run", ["xvfb-run", "-a", "-s", server, sys.executable, *sys.argv])
    try:
        import paraview.simple as paraview
    except ImportError:
        fail("ParaView's Python modules are missing: install python3-paraview, or run this with pvpython")

    source = paraview.PVDReader(FileName=str(collection), registrationName=collection.parent.name)
    source.UpdatePipeline(times[0])
    names = [name for name in source.CellData.keys() if name != "vtkGhostType"]
    front = read_summary(arguments.folder).get("front") or {}
    field = arguments.field or (front["species"] if front.get("species") in names else names[0])
    if field not in names:
        fail(f"the frames have no field '{field}'; they have {', '.join(names)}")
    information = source.GetDataInformation()
    is_line = information.GetExtent()[3] == 1
    value_range = range_over_time(source, field, times)
    show = show_lines if is_line else show_map
    view = show(paraview, source, field, value_range, read_units(arguments.folder))
    if not is_line and front.get("species") in names:
        show_front(paraview, source, view, front["species"], front["level"])
    view.ViewSize = arguments.size
    paraview.AssignViewToLayout(view, paraview.CreateLayout("epifront"))
    scene = paraview.GetAnimationScene()
    scene.UpdateAnimationUsingDataTimeSteps()
    wanted: float = times[-1] if arguments.time is None else arguments.time
    scene.AnimationTime = view.ViewTime = min(times, key=lambda time: abs(time - wanted))
    if not is_line:
        paraview.Render(view)  # The first one resets the camera.
        frame_map(view, information.GetBounds(), arguments.size)

    if arguments.save and arguments.save.suffix != ".pvsm":
        if not paraview.SaveScreenshot(str(arguments.save), view, ImageResolution=arguments.size):
            fail(f"cannot write {arguments.save}")
    elif arguments.save:
        paraview.SaveState(str(arguments.save))
    if arguments.animate:
        if not paraview.SaveAnimation(str(arguments.animate), view, ImageResolution=arguments.size,
                                      FrameRate=8):
            fail(f"cannot write {arguments.animate}")
    if not arguments.save and not arguments.animate:
        # A state opens in any ParaView, with or without Python.
        state = collection.with_name("view.pvsm")
        paraview.SaveState(str(state))
        os.environ.pop("PYTHONPATH", None)
        os.execvp("paraview", ["paraview", f"--state={state}"])


if __name__ == "__main__":
    main()
