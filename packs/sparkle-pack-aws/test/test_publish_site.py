"""Runs the publisher of static_site against moto. application.judge.test.ts starts both."""

import io
import json
import os
import sys
import threading
import unittest
import urllib.request
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import boto3

sys.path.insert(0, str(Path(__file__).parent.parent / "functions"))
from publish_site import OWNER_KEY, handler  # noqa: E402

MOTO = os.environ["AWS_ENDPOINT_URL"]
replies = []


class Replies(BaseHTTPRequestHandler):
    def do_PUT(self):
        replies.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
        self.send_response(200 if self.headers["Content-Type"] == "" else 403)
        self.end_headers()

    def log_message(self, *_):
        pass


server = HTTPServer(("127.0.0.1", 0), Replies)
threading.Thread(target=server.serve_forever, daemon=True).start()


class PublishSite(unittest.TestCase):
    def setUp(self):
        urllib.request.urlopen(f"{MOTO}/moto-api/reset", b"").close()
        self.s3, self.cloudfront = boto3.client("s3"), boto3.client("cloudfront")
        for name in ("assets", "site"):
            self.s3.create_bucket(Bucket=name)
        origin = {"Id": "a", "DomainName": "site.s3.amazonaws.com", "S3OriginConfig": {"OriginAccessIdentity": ""}}
        config = {
            "CallerReference": "a",
            "Comment": "",
            "Enabled": True,
            "Origins": {"Quantity": 1, "Items": [origin]},
            "DefaultCacheBehavior": {"TargetOriginId": "a", "ViewerProtocolPolicy": "https-only"},
        }
        self.distribution = self.cloudfront.create_distribution(DistributionConfig=config)["Distribution"]["Id"]

    def send(self, request, files=None, name="Content", source="site.zip"):
        if files:
            data = io.BytesIO()
            with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
                for path, text in files.items():
                    archive.writestr(path, text)
            self.s3.put_object(Bucket="assets", Key="site.zip", Body=data.getvalue())
        properties = {"SourceBucket": "assets", "SourceKey": source, "Bucket": "site", "Index": "index.html"}
        event = {
            "RequestType": request,
            "ResponseURL": f"http://127.0.0.1:{server.server_port}/",
            "StackId": "stack",
            "RequestId": str(len(replies)),
            "LogicalResourceId": name,
            "PhysicalResourceId": f"site/{name}",
            "ResourceProperties": {**properties, "Distribution": self.distribution},
        }
        handler(event, None)
        return replies[-1]

    def published(self):
        keys = [item["Key"] for item in self.s3.list_objects_v2(Bucket="site").get("Contents", [])]
        return {key: self.s3.get_object(Bucket="site", Key=key)["Body"].read().decode() for key in keys if key != OWNER_KEY}

    def test_publishes_each_file_with_its_type(self):
        reply = self.send("Create", {"index.html": "home", "docs/index.html": "docs", "é b.JS": "code", "x": "data"})
        self.assertEqual(reply["Status"], "SUCCESS")
        docs = dict.fromkeys(["docs", "docs/", "docs/index.html"], "docs")
        self.assertEqual(self.published(), {"index.html": "home", "é b.JS": "code", "x": "data", **docs})
        heads = [self.s3.head_object(Bucket="site", Key=key) for key in ("docs/", "é b.JS", "x")]
        self.assertEqual(
            [(head["ContentType"], head.get("CacheControl")) for head in heads],
            [("text/html; charset=utf-8", "no-cache"), ("text/javascript; charset=utf-8", None), ("application/octet-stream", None)],
        )

    def test_an_update_removes_old_files_and_clears_the_cache(self):
        first = self.send("Create", {"index.html": "1", "old.css": "1"})
        second = self.send("Update", {"index.html": "2"})
        self.assertEqual(first["PhysicalResourceId"], second["PhysicalResourceId"])
        self.assertEqual(self.published(), {"index.html": "2"})
        self.assertEqual(self.cloudfront.list_invalidations(DistributionId=self.distribution)["InvalidationList"]["Quantity"], 2)

    def test_a_deletion_leaves_a_bucket_that_can_be_deleted(self):
        self.s3.put_bucket_versioning(Bucket="site", VersioningConfiguration={"Status": "Enabled"})
        self.send("Create", {"index.html": "1", "old.css": "1"})
        self.send("Update", {"index.html": "2"})
        self.assertEqual(self.send("Delete")["Status"], "SUCCESS")
        self.s3.delete_bucket(Bucket="site")
        self.assertEqual(self.send("Delete")["Status"], "SUCCESS")

    def test_a_renamed_resource_does_not_empty_what_its_successor_published(self):
        self.send("Create", {"index.html": "1"})
        self.send("Create", {"index.html": "2"}, name="Renamed")
        self.assertEqual(self.send("Delete")["Status"], "SUCCESS")
        self.assertEqual(self.published(), {"index.html": "2"})

    def test_a_failure_is_reported_and_loses_nothing(self):
        self.send("Create", {"index.html": "1"})
        self.s3.put_object(Bucket="assets", Key="page.html", Body=b"one file")
        for source, reason in (("missing.zip", "404"), ("page.html", "must be a folder")):
            reply = self.send("Update", source=source)
            self.assertEqual(reply["Status"], "FAILED")
            self.assertIn(reason, reply["Reason"])
        self.assertEqual(self.published(), {"index.html": "1"})


unittest.main()
