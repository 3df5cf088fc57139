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
import types
import warnings

import eventlet.hubs
import eventlet.wsgi


def refuse_outbound(event, args):
    if event == 'socket.connect':
        raise RuntimeError('this engine is offline, and refused a connection to %r' % (args[1],))


def application(folder):
    from heat.api import openstack
    from heat.api.openstack import v1
    from heat.common import context, messaging, noauth
    from heat.db.sqlalchemy import api as db, models
    from heat.engine import resource, scheduler, service, stack
    from heat.engine.clients.os.keystone import heat_keystoneclient  # noqa: F401 (it registers options)
    from heat.engine.resources.openstack.heat import test_resource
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

    # Two things differ from a cloud's Heat. There is no service catalog, so every type counts as available.
    resource.Resource.is_service_available = classmethod(lambda cls, context: (True, None))
    # And its one-second pauses between steps are shorter.
    hurried = types.SimpleNamespace(**{**vars(eventlet), 'sleep': lambda seconds=0: eventlet.sleep(seconds / 10)})
    scheduler.eventlet = stack.eventlet = test_resource.eventlet = hurried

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
