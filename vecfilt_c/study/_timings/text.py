"""The measurements as lines for a terminal."""

import statistics
from collections.abc import Iterator

from .measuring import Record


def describe(report: Record) -> Iterator[str]:
    image = report["image"]
    yield f"CPU: {report['cpu']}"
    yield f"Instruction set: {report['instruction_set']}"
    yield (
        f"Image: {image['name']}, {image['columns']}x{image['rows']} {image['dtype']}, with "
        f"{image['level']:.0%} {image['noise']} noise (PSNR {_decibels(image['noisy_psnr'])} dB)"
    )
    sections = [_filters] if report["filters"] else []
    for section in (*sections, _original_times, _original_ranking, _medians):
        yield ""
        yield from section(report)


def _filters(report: Record) -> Iterator[str]:
    columns = "1 thread".rjust(11) + f"all ({report['threads']})".rjust(11)
    yield "Best time in milliseconds. The gain is that of the fast back end on one thread."
    yield f"{'':12}{'reference':>22}{'fast':>22}"
    yield f"{'filter':12}{columns * 2}{'gain':>9}"
    gains = []
    for name, times in report["filters"].items():
        cells = [
            f"{times[kind][threads] * 1e3:11.2f}"
            for kind in ("reference", "fast")
            for threads in ("one_thread", "all_threads")
        ]
        gains.append(times["reference"]["one_thread"] / times["fast"]["one_thread"])
        yield f"{name:12}{''.join(cells)}{gains[-1]:8.1f}x"
    yield f"{'geometric mean':56}{statistics.geometric_mean(gains):8.1f}x"
    if report["image"]["dtype"] != "uint8":
        yield "The reference is tuned for 8-bit RGB only, so these overstate the gains on plain C."


def _original_times(report: Record) -> Iterator[str]:
    original = report["original_library"]
    published, here = original["published"], [original["reference"], original["fast"]]
    side = published["side"]
    yield f"Beside the paper's C library, at {side}x{side} on one thread, in milliseconds."
    yield f"* Published figures from a {published['cpu']}. That code was not run here."
    yield f"{'':28}{'published*':>12}{'reference':>12}{'fast':>12}"
    rows = {
        "vmf": ("vmf_seconds", published["vmf_seconds"]),
        "bvdf, exact arccosine": ("bvdf_exact_seconds", published["bvdf_exact_seconds"]),
        "bvdf, fast arccosine": ("bvdf_fast_seconds", None),
    }
    for label, (key, seconds) in rows.items():
        theirs = f"{seconds * 1e3:.0f}" if seconds else "-"
        yield f"{label:28}{theirs:>12}" + "".join(f"{each[key] * 1e3:12.2f}" for each in here)
    gain = "{}-{}x".format(*published["fast_acos_gain"])
    gains = "".join(f"{each['fast_acos_gain']:11.1f}x" for each in here)
    yield f"{'gain from the fast arccosine':28}{gain:>12}{gains}"
    yield "Our exact angle is the arcsine of a chord, which is quicker than the C library's acos."


def _original_ranking(report: Record) -> Iterator[str]:
    ranking = report["original_library"]["time_ranking"]
    if ranking is None:
        yield "Time three or more of the paper's filters to compare their order with the paper's."
        return
    yield "Place by time: our reference back end, then the published* one."
    yield f"Spearman's correlation: {ranking['spearman']:.2f}"
    cells = [
        f"{name:12}{place['reference']:4g}{place['published']:5g}"
        for name, place in ranking["places"].items()
    ]
    rows = -(-len(cells) // 3)
    for row in range(rows):
        yield "     ".join(cells[row::rows])


def _medians(report: Record) -> Iterator[str]:
    yield "Beside other libraries' 3x3 medians, on one thread."
    yield f"{'':36}{'ms':>10}{'PSNR, dB':>10}"
    for each in report["medians"]:
        label = " ".join(filter(None, map(each.get, ("library", "library_version", "function"))))
        if "skipped" in each:
            yield f"{label:36}{each['skipped']}"
        else:
            yield f"{label:36}{each['seconds'] * 1e3:10.2f}{_decibels(each['psnr']):>10}"


def _decibels(psnr: float | None) -> str:
    return "inf" if psnr is None else f"{psnr:.2f}"
