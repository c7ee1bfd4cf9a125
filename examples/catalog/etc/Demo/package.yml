format: 1
name: demo
version: 0.1.0
description: A small shop
