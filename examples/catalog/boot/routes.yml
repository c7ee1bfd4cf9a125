routes:
  category/:slug$: PublicSite
  product/:id$: PublicSite
  api/products/:id$: ProductApi
  default: PublicSite
