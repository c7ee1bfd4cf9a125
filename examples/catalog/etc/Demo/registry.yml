# What this package owns outside its folders in etc/ and src/. "apex create" adds to it.
format: 1
files:
  - src/HttpControllers/ProductApi.ts
  - views/html/category.html
  - views/ts/category.ts
  - views/html/product.html
  - views/ts/product.ts
  - views/html/products/index.html
  - views/ts/products/index.ts
  - views/html/products/new.html
  - views/ts/products/new.ts
  - views/html/gallery.html
  - views/ts/gallery.ts
  - views/themes/default/layouts/gallery.html
  - public/gallery.css
  - views/themes/shop/layouts/default.html
  - public/themes/shop/style.css
tags: [example, shop/stock, shop/product_card]
routes:
  - route: api/products/:id$
    controller: ProductApi
  - route: category/:slug$
    controller: PublicSite
  - route: product/:id$
    controller: PublicSite
