#!/bin/sh
# Installs something that pip cannot (venv, pango or chromium) where it may; otherwise prints the command.
set -eu

if command -v apt-get >/dev/null; then
  case $1 in
    venv) packages=python3-venv ;;
    pango) packages="libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-dejavu-core" ;;
    chromium) packages=chromium ;;
  esac
  install="apt-get update && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends $packages"
elif command -v dnf >/dev/null; then
  case $1 in
    venv) packages=python3 ;;
    pango) packages="pango dejavu-sans-fonts" ;;
    chromium) packages=chromium ;;
  esac
  install="dnf install -y $packages"
else
  echo "Taryfa needs $1. Install it with your system's package manager, then run make again." >&2
  exit 1
fi

if [ "$(id -u)" = 0 ]; then
  sh -c "$install" && exit
elif sudo -n true 2>/dev/null; then
  sudo sh -c "$install" && exit
fi
printf 'Taryfa needs %s. Install it with this command, then run make again:\n\n  sudo sh -c "%s"\n\n' "$1" "$install" >&2
exit 1
