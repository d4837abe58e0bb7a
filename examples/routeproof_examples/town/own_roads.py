"""When stops are planned on the town's own roads."""

from dataclasses import replace

from routeproof.formats import Reading
from routeproof.model.instance import Instance
from routeproof.model.roads import RoadOrigin
from routeproof_examples.town import covers


def tied_to_town(instance: Instance) -> Instance:
    """Its roads are then the town's, whatever map is configured. Most stops must lie there."""
    inside = sum(covers(stop.lat or 0, stop.lon or 0) for stop in instance.stops)
    if instance.roads or 2 * inside <= len(instance.stops):
        return instance
    return replace(instance, roads=RoadOrigin(network="example-town"))


def on_built_in_roads(reading: Reading) -> Reading:
    """For where no roads are configured. The example's spreadsheet then works as the example."""
    if not reading.lacks_roads:
        return reading
    return replace(reading, instance=tied_to_town(reading.instance)).on_roads(None)
