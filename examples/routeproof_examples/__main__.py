from routeproof_examples import catalogue, town
from routeproof_examples.recipes import content_of
from routeproof_examples.town.day import VEHICLE_ROWS, as_csv
from routeproof_examples.town.osm import write_map

for example in catalogue():
    example.path.write_bytes(content_of(example.key))
town.VEHICLES.write_bytes(as_csv(VEHICLE_ROWS))
write_map(town.MAP)
