import type { Middleware, View } from 'apex-ts';

/** Shows the view that the path names: /a/b shows views/html/a/b.html. */
export default class PublicSite implements Middleware {
  constructor(private view: View) {}

  process(): Response | Promise<Response> {
    return this.view.autoRoute();
  }
}
