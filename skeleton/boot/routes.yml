# Paths, without the leading slash, and the controllers in src/HttpControllers/ that answer them.
# "admin/" matches whatever begins with it, "catalog$" that path only, and "products/:id" takes a parameter.
routes:
  default: PublicSite
