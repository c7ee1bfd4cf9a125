import type { App, Middleware } from 'apex-ts';
import type { Shop } from '#app/Demo/Shop.ts';

export default class ProductApi implements Middleware {
  constructor(private shop: Shop) {}

  async process(_request: Request, app: App): Promise<Response> {
    return Response.json(await this.shop.product(app.pathParam('id', '')));
  }
}
