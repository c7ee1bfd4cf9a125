import type { App, Guard, Middleware, View } from 'apex-ts';
import type { CurrentUser } from '#app/Users/CurrentUser.ts';

const LOGIN_PAGE = '/login';

/** Sends whoever is not logged in to the login page. List it in a route, or in a view class's `static guards`. */
export default class RequireLogin implements Middleware, Guard {
  constructor(
    private user: CurrentUser,
    private request: Request,
    private view: View,
  ) {}

  async process(request: Request, app: App): Promise<Response> {
    // In front of every path, it must still show the login page, but not whatever else the route would run.
    if (app.getPath() === LOGIN_PAGE) return this.view.respond('login');
    return (await this.check()) ?? app.handle(request);
  }

  async check(): Promise<Response | undefined> {
    const user = await this.user.find();
    if (!user) {
      const { pathname, search } = new URL(this.request.url);
      return Response.redirect(`${LOGIN_PAGE}?return=${encodeURIComponent(pathname + search)}`, 303);
    }
    this.view.assign('logged_in', { email: user.email, logout_href: '/logout' });
    return undefined;
  }
}
