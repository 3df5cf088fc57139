#!/usr/bin/python3
"""Serves OpenStack Heat's own API and engine on a loopback port, with no account and no other service.

It needs Debian's python3-heat, and Debian's Python. It prints its endpoint, and forgets every stack when it stops.
"""
import eventlet

eventlet.monkey_patch(os=False)

import argparse
import logging
import os
import signal
import sys
import tempfile
import threading
import time
import types
import warnings

import eventlet.hubs
import eventlet.wsgi


def refuse_outbound(event, args):
    if event == 'socket.connect':
        raise RuntimeError('this engine is offline, and refused a connection to %r' % (args[1],))


def speed_up():
    """Shortens the waits that only make sense between processes. It changes when things happen, and not what."""
    from heat.engine import scheduler, stack
    from heat.engine.resources.openstack.heat import test_resource
    from oslo_messaging._drivers import impl_fake
    from sqlalchemy import pool
    from sqlalchemy.dialects.sqlite import pysqlite

    hurried = types.SimpleNamespace(**{**vars(eventlet), 'sleep': lambda seconds=0: eventlet.sleep(seconds / 10)})
    scheduler.eventlet = stack.eventlet = test_resource.eventlet = hurried
    pysqlite.dialect.get_pool_class = classmethod(lambda cls, url: pool.QueuePool)

    # The in-process message bus looks for messages twenty times a second. Wake it when there is one.
    arrived = threading.Event()
    deliver = impl_fake.FakeExchange.deliver_message

    def deliver_and_wake(*args, **options):
        deliver(*args, **options)
        arrived.set()
        arrived.clear()

    impl_fake.FakeExchange.deliver_message = deliver_and_wake
    impl_fake.time = types.SimpleNamespace(time=time.time, sleep=arrived.wait)


def application(folder):
    from heat.api import openstack
    from heat.api.openstack import v1
    from heat.common import context, messaging, noauth
    from heat.db.sqlalchemy import api as db, models
    from heat.engine import resource, service
    from heat.engine.clients.os.keystone import heat_keystoneclient  # noqa: F401 (it registers options)
    from oslo_config import cfg
    from oslo_db import options
    from oslo_log import log

    log.register_options(cfg.CONF)
    cfg.CONF([], project='heat', default_config_files=[], default_config_dirs=[])
    options.set_defaults(cfg.CONF, connection='sqlite:///%s/heat.db' % folder)
    cfg.CONF.set_override('sqlite_synchronous', False, 'database')
    for name, value in {
        'deferred_auth_method': 'password',
        'environment_dir': folder + '/environments',
        'plugin_dirs': [],
        'keystone_backend': 'heat.engine.clients.os.keystone.fake_keystoneclient.FakeKeystoneClient',
    }.items():
        cfg.CONF.set_override(name, value)

    # There is no service catalog, so every type counts as available.
    resource.Resource.is_service_available = classmethod(lambda cls, context: (True, None))
    speed_up()

    messaging.setup('fake://')
    # Heat counts on a row's ID never being used again. SQLite keeps to that only when it is asked to.
    for table in models.BASE.metadata.tables.values():
        table.dialect_options['sqlite']['autoincrement'] = True
    models.BASE.metadata.create_all(db.get_engine())
    service.EngineService('local', 'engine').start()
    return openstack.faultwrap_filter(noauth.NoAuthProtocol(context.ContextMiddleware(v1.API({}), {}), {}), {})


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument('--port', type=int, default=8004, help='0 takes any free port (default: 8004)')
    parser.add_argument('--until-eof', action='store_true', help='stop when standard input closes')
    arguments = parser.parse_args()
    try:
        listener = eventlet.listen(('127.0.0.1', arguments.port), reuse_port=False)
    except OSError as error:
        sys.exit('cannot listen on port %d: %s; choose another with --port' % (arguments.port, error.strerror))
    sys.addaudithook(refuse_outbound)
    logging.basicConfig(level=logging.CRITICAL)
    warnings.simplefilter('ignore')
    folder = tempfile.TemporaryDirectory(prefix='sfn-heat-')

    def stop(*_):
        folder.cleanup()
        os._exit(0)

    def stop_at_eof():
        eventlet.hubs.trampoline(0, read=True)
        stop()

    signal.signal(signal.SIGINT, stop)
    signal.signal(signal.SIGTERM, stop)
    app = application(folder.name)
    if arguments.until_eof:
        eventlet.spawn(stop_at_eof)
    print('http://127.0.0.1:%d/admin' % listener.getsockname()[1], flush=True)
    eventlet.wsgi.server(listener, app, log=logging.getLogger('http'), log_output=False)


main()
