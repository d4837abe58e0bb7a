from routeproof_examples import catalogue
from routeproof_examples.recipes import content_of

for example in catalogue():
    example.path.write_bytes(content_of(example.key))
