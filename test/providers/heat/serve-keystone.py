#!/usr/bin/python3
"""Serves Debian's Keystone on a loopback port until standard input closes, and prints its URL.

The user admin, with the password given, has the project admin.
"""
import logging
import os
import sqlite3
import sys
import tempfile
import threading
import warnings
from wsgiref import simple_server

warnings.simplefilter('ignore')
folder = tempfile.TemporaryDirectory(prefix='sfn-keystone-')
configuration = folder.name + '/keystone.conf'
with open(configuration, 'w') as file:
    file.write('''
[database]
connection = sqlite:///{0}/keystone.db
sqlite_synchronous = false
[identity]
password_hash_rounds = 4
[fernet_tokens]
key_repository = {0}/keys
[fernet_receipts]
key_repository = {0}/keys
[credential]
key_repository = {0}/keys
'''.format(folder.name))
# Keystone writes on one connection while it reads on another.
sqlite3.connect(folder.name + '/keystone.db').execute('pragma journal_mode = wal')
os.mkdir(folder.name + '/keys', 0o700)
from cryptography.fernet import Fernet

with open(folder.name + '/keys/0', 'wb') as file:
    file.write(Fernet.generate_key())

password = sys.argv.pop()
os.environ['OS_KEYSTONE_CONFIG_FILES'] = configuration
logging.disable(logging.ERROR)
from keystone.server import wsgi

application = wsgi.initialize_public_application()
from keystone.cmd import bootstrap
from keystone.common.sql import upgrades

upgrades.offline_sync_database_to_version()
# The application has loaded them already, and they load only once.
bootstrap.backends.load_backends = lambda: None
setup = bootstrap.Bootstrapper()
setup.admin_username = setup.project_name = setup.admin_role_name = 'admin'
setup.admin_password = password
setup.region_id = 'north'
setup.bootstrap()


class Quiet(simple_server.WSGIRequestHandler):
    def log_message(self, *_):
        pass


server = simple_server.make_server('127.0.0.1', 0, application, handler_class=Quiet)
threading.Thread(target=server.serve_forever, daemon=True).start()
print('http://127.0.0.1:%d/v3' % server.server_port, flush=True)
sys.stdin.read()
folder.cleanup()
os._exit(0)
