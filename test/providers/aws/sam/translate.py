"""Prints what SAM's own translator makes of each template in the JSON list on standard input."""
import json
import sys

from samtranslator.parser.parser import Parser
from samtranslator.policy_template_processor.processor import PolicyTemplatesProcessor
from samtranslator.translator.translator import Translator


def translate(template):
    try:
        return Translator({}, Parser()).translate(template, {})
    except Exception as error:
        return {"refused": [cause.message for cause in getattr(error, "causes", [])] or repr(error)}


known = PolicyTemplatesProcessor.get_default_policy_templates_json()["Templates"]
templates = json.load(sys.stdin)
# One more template, which uses every policy template that this version of SAM has.
policies = [{name: {key: f"my-{key}" for key in each["Parameters"]}} for name, each in known.items()]
function = {"Runtime": "python3.13", "Handler": "a.b", "InlineCode": "pass", "Policies": policies}
templates.append({"Resources": {"Job": {"Type": "AWS::Serverless::Function", "Properties": function}}})
written = json.loads(json.dumps(templates))
json.dump([{"written": a, "translated": translate(b)} for a, b in zip(written, templates)], sys.stdout)
