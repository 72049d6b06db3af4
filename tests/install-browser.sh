#!/bin/sh
# Gives the browser tests a Chromium: the system's if there is one, else Debian's, else Playwright's own.
set -e
for name in chromium chromium-browser google-chrome; do
    command -v "$name" >/dev/null && exit 0
done
if [ "$(id -u)" = 0 ] && command -v apt-get >/dev/null; then
    apt-get update -qq && apt-get install -y -qq chromium
else
    .venv/bin/playwright install chromium
fi
