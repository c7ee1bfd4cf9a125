-- Written once, in MySQL's dialect; it runs on SQLite and PostgreSQL as well.

CREATE TABLE demo_categories (
  id        INT          NOT NULL AUTO_INCREMENT PRIMARY KEY,
  is_active BOOLEAN      NOT NULL DEFAULT TRUE,
  slug      VARCHAR(100) NOT NULL UNIQUE,
  name      VARCHAR(100) NOT NULL
);

CREATE TABLE demo_products (
  id          INT           NOT NULL AUTO_INCREMENT PRIMARY KEY,
  is_active   BOOLEAN       NOT NULL DEFAULT TRUE,
  category_id INT           NOT NULL,
  in_stock    INT           NOT NULL DEFAULT 0,
  price       DECIMAL(8, 2) NOT NULL DEFAULT 0,
  name        VARCHAR(255)  NOT NULL,
  description TEXT,
  created_at  TIMESTAMP     NOT NULL DEFAULT CURRENT_TIMESTAMP,
  updated_at  TIMESTAMP,
  FOREIGN KEY (category_id) REFERENCES demo_categories (id) ON DELETE CASCADE
);

CREATE TABLE demo_keywords (
  id         INT          NOT NULL AUTO_INCREMENT PRIMARY KEY,
  product_id INT          NOT NULL,
  keyword    VARCHAR(100) NOT NULL,
  FOREIGN KEY (product_id) REFERENCES demo_products (id) ON DELETE CASCADE
);
