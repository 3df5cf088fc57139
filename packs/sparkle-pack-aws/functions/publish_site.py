"""The custom resource behind static_site: it makes a bucket hold what an archive holds.

It is Python because that runtime can read a zip and has an SDK, so there is nothing to install or bundle.
"""

import json
import mimetypes
import posixpath
import tempfile
import urllib.request
import zipfile
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Iterable

import boto3
from botocore.exceptions import ClientError

# Names the resource that published last. One that was renamed is deleted after its successor has published, and must
# then leave the bucket alone.
OWNER_KEY = ".published-by"
DELETE_BATCH = 1000

# Python's own table differs between versions.
CONTENT_TYPES = {
    ".avif": "image/avif",
    ".js": "text/javascript",
    ".map": "application/json",
    ".mjs": "text/javascript",
    ".otf": "font/otf",
    ".ttf": "font/ttf",
    ".webp": "image/webp",
    ".woff": "font/woff",
    ".woff2": "font/woff2",
}


def handler(event: dict[str, Any], _context: object) -> None:
    properties = event["ResourceProperties"]
    owner = f"{properties['Bucket']}/{event['LogicalResourceId']}"
    reply = {key: event[key] for key in ("StackId", "RequestId", "LogicalResourceId")}
    reply.update(Status="SUCCESS", PhysicalResourceId=owner)
    try:
        if event["RequestType"] == "Delete":
            reply["PhysicalResourceId"] = event["PhysicalResourceId"]
            empty(properties["Bucket"], owner)
        else:
            publish(properties, owner)
            invalidate(properties["Distribution"], event["RequestId"])
    except Exception as error:  # Without a reply, the stack would wait until its timeout.
        reply.update(Status="FAILED", Reason=f"{type(error).__name__}: {error}"[:1000])
    body = json.dumps(reply).encode()
    # The address is signed for an empty content type.
    request = urllib.request.Request(event["ResponseURL"], body, {"Content-Type": ""}, method="PUT")
    urllib.request.urlopen(request, timeout=30).close()


def publish(properties: dict[str, str], owner: str) -> None:
    s3 = boto3.client("s3")
    bucket = properties["Bucket"]
    with tempfile.TemporaryFile() as file:
        s3.download_fileobj(properties["SourceBucket"], properties["SourceKey"], file)
        if not zipfile.is_zipfile(file):
            raise ValueError("the source of a static_site must be a folder")
        archive = zipfile.ZipFile(file)
        names = names_by_key(archive.namelist(), properties["Index"])
        s3.put_object(Bucket=bucket, Key=OWNER_KEY, Body=owner.encode())

        def upload(key: str) -> None:
            s3.put_object(Bucket=bucket, Key=key, Body=archive.read(names[key]), **headers_of(names[key]))

        # A page goes up after what it links to, and old files go last, so that a visitor finds no broken link.
        pages = {key for key, name in names.items() if name.endswith(".html")}
        with ThreadPoolExecutor(8) as pool:
            for keys in (names.keys() - pages, pages):
                list(pool.map(upload, keys))

    listed = s3.get_paginator("list_objects_v2").paginate(Bucket=bucket)
    keys = [item["Key"] for page in listed for item in page.get("Contents", [])]
    delete(s3, bucket, [{"Key": key} for key in keys if key not in names and key != OWNER_KEY])


def names_by_key(names: Iterable[str], index: str) -> dict[str, str]:
    """CloudFront knows only the root's index, so each other one is also stored under its folder's address."""
    files = {name: name for name in names if not name.endswith("/")}
    for name in list(files):
        folder, base = posixpath.split(name)
        if folder and base == index:
            files.update({folder: name, f"{folder}/": name})
    return files


def headers_of(name: str) -> dict[str, str]:
    extension = posixpath.splitext(name)[1].lower()
    kind = CONTENT_TYPES.get(extension) or mimetypes.types_map.get(extension, "application/octet-stream")
    headers = {"ContentType": f"{kind}; charset=utf-8" if kind.startswith("text/") else kind}
    # Browsers ask again for a page, so that a new release reaches them.
    return {**headers, "CacheControl": "no-cache"} if kind == "text/html" else headers


def invalidate(distribution: str, reference: str) -> None:
    batch = {"Paths": {"Quantity": 1, "Items": ["/*"]}, "CallerReference": reference}
    boto3.client("cloudfront").create_invalidation(DistributionId=distribution, InvalidationBatch=batch)


def empty(bucket: str, owner: str) -> None:
    """CloudFormation cannot delete a bucket that holds anything, old versions included."""
    s3 = boto3.client("s3")
    try:
        if s3.get_object(Bucket=bucket, Key=OWNER_KEY)["Body"].read().decode() != owner:
            return
    except ClientError as error:
        if error.response["Error"]["Code"] in ("NoSuchBucket", "NoSuchKey"):
            return
        raise
    listed = s3.get_paginator("list_object_versions").paginate(Bucket=bucket)
    versions = [item for page in listed for item in page.get("Versions", []) + page.get("DeleteMarkers", [])]
    # The owner goes last, so that a deletion that failed can be tried again.
    versions.sort(key=lambda item: item["Key"] == OWNER_KEY)
    delete(s3, bucket, [{"Key": item["Key"], "VersionId": item["VersionId"]} for item in versions])


def delete(s3: Any, bucket: str, objects: list[dict[str, str]]) -> None:
    for start in range(0, len(objects), DELETE_BATCH):
        batch = {"Objects": objects[start : start + DELETE_BATCH], "Quiet": True}
        for failure in s3.delete_objects(Bucket=bucket, Delete=batch).get("Errors", []):
            raise RuntimeError(f"could not delete {failure['Key']}: {failure['Message']}")
