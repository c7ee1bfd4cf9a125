variables:
  site_name: Larch & Lantern
