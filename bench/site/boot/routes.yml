routes:
  users/:id$: UserApi
  default: PublicSite
