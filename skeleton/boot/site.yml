# The theme in views/themes/ for each path. The keys are written like routes.
themes:
  default: default

# Merge fields that every page has.
variables:
  site_name: My site
  # Links for the header:
  # navigation:
  #   - { label: Home, href: / }
