import express from 'express';
import { announce, describeUser, greeter, users } from './services.js';

const app = express().disable('x-powered-by').disable('etag');
app.get('/users/:id', (req, res) => res.json(describeUser(req.params.id, users, greeter)));
const server = app.listen(0, '127.0.0.1', () => announce(server));
