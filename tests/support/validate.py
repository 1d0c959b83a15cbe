"""validate.py SCHEMA FILE...: checks YAML files against a JSON Schema, as an editor would."""

import json
import sys

import jsonschema
import yaml


class Loader(yaml.SafeLoader):
    """In YAML 1.2, which editors follow, a date is text."""


Loader.add_constructor("tag:yaml.org,2002:timestamp", Loader.construct_yaml_str)
with open(sys.argv[1]) as file:
    schema = json.load(file)
for name in sys.argv[2:]:
    with open(name) as file:
        jsonschema.validate(yaml.load(file, Loader), schema)
