#!/bin/sh
exec "$(dirname "$0")/liverestore" app
