import type { Form, View } from 'apex-ts';
import { z } from 'zod';
import { Category } from '#app/Demo/Models/Category.ts';
import { Product } from '#app/Demo/Models/Product.ts';

const digits = (pattern: RegExp, message: string) => z.string(message).trim().regex(pattern, message).transform(Number);

const schema = z.object({
  name: z.string().trim().min(3, 'Use at least 3 characters.').max(255, 'Use at most 255 characters.'),
  category_id: digits(/^\d{1,9}$/, 'Choose a category.'),
  price: digits(/^\d{1,6}(\.\d\d?)?$/, 'Enter a price, such as 19.95.'),
  in_stock: digits(/^\d{1,6}$/, 'Enter a whole number from 0 to 999999.'),
  description: z.string().trim().max(2000, 'Use at most 2,000 characters.'),
  is_active: z.stringbool(),
});

export default class NewProduct {
  async post(form: Form, view: View): Promise<Response> {
    const data = await form.validate(schema);
    if (!(await Category.whereId(data.category_id))) form.fail('category_id', 'That category no longer exists.');
    const product = await Product.insert(data);
    view.addCallout(`Saved ${product.name}.`);
    return Response.redirect('/products?sort_col=id&sort_dir=desc', 303);
  }

  async render() {
    return { categories: await Category.all('name') };
  }
}
