# Publishes the playground. In the repository's settings, set the source of Pages to GitHub Actions.
name: site

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read
  pages: write
  id-token: write

concurrency:
  group: pages
  cancel-in-progress: false

jobs:
  publish:
    runs-on: ubuntu-latest
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - uses: actions/checkout@v4
      - run: scripts/site target/www
      - uses: actions/upload-pages-artifact@v3
        with:
          path: target/www
      - id: deploy
        uses: actions/deploy-pages@v4
