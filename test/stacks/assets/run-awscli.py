"""Runs the work of `aws cloudformation package` against a loopback S3, and prints JSON.

    run-awscli.py                      the types and properties that it packages
    run-awscli.py ENDPOINT TEMPLATE    the packaged template

In version 2.9 that command ignores --endpoint-url and calls the real S3, so this gives its classes a client of our own.
"""
import json
import os
import sys

import awscli  # Makes its own copy of botocore importable.
from awscli.customizations.cloudformation.artifact_exporter import RESOURCES_EXPORT_LIST, Template
from awscli.customizations.s3uploader import S3Uploader
from botocore.config import Config
from botocore.session import Session

if len(sys.argv) == 1:
    print(json.dumps([[each.RESOURCE_TYPE, each.PROPERTY_NAME] for each in RESOURCES_EXPORT_LIST]))
    sys.exit()

endpoint, template = sys.argv[1:]


def only_loopback(request, **_):
    assert endpoint.startswith("http://127.0.0.1:") and request.url.startswith(endpoint + "/"), request.url


config = Config(signature_version="s3v4", s3={"addressing_style": "path"}, proxies={})
s3 = Session().create_client("s3", region_name="us-east-1", endpoint_url=endpoint, config=config)
s3.meta.events.register("before-send", only_loopback)
packaged = Template(template, os.getcwd(), S3Uploader(s3, "templates")).export()
print(json.dumps(packaged))
