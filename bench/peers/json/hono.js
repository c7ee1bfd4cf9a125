import { serve } from '@hono/node-server';
import { Hono } from 'hono';
import { announce, describeUser, greeter, users } from './services.js';

const app = new Hono().get('/users/:id', (c) => c.json(describeUser(c.req.param('id'), users, greeter)));
const server = serve({ fetch: app.fetch, hostname: '127.0.0.1', port: 0 }, () => announce(server));
