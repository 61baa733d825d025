"""CPU seconds to answer a moved lever with a kept base, and to draw the answer's page."""

import statistics
import time
import warnings

import nordagri
from nordagri.core.plugins import load_model


def main() -> None:
    """Print the medians over ten positions of JORDMOD's first lever."""
    warnings.simplefilter("ignore", nordagri.ModelWarning)
    model = load_model("jordmod")
    lever, base = model.levers("base")[0], model.run("base")
    seconds: dict[str, list[float]] = {"effect and its sentence": [], "page": []}
    for position in range(-55, -5, 5):
        start = time.process_time()
        found = nordagri.effect(lever.changes(position), base=base)
        assert found.sentence
        answered = time.process_time()
        found.to_html()
        seconds["effect and its sentence"].append(answered - start)
        seconds["page"].append(time.process_time() - answered)
    for name, own in seconds.items():
        print(f"{name}: {statistics.median(own):.3f} s")


if __name__ == "__main__":
    main()
