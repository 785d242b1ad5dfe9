# `make` builds the C library, and `make install` copies it to PREFIX. It needs GNU make.
PREFIX ?= /usr/local
LIBDIR ?= $(abspath $(PREFIX))/lib
INCLUDEDIR ?= $(abspath $(PREFIX))/include
CARGO ?= cargo
CARGO_TARGET_DIR ?= $(if $(wildcard ../ffi/Makefile),../target,target)
BUILT = $(CARGO_TARGET_DIR)/release/libqedcrypt_ffi

ifeq ($(shell uname -s),Darwin)
SUFFIX = dylib
SONAME = libqedcrypt.0.dylib
else
SUFFIX = so
SONAME = libqedcrypt.so.0
endif

VERSION = $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml $(wildcard ../Cargo.toml) | head -n 1)

.PHONY: all install

all:
	$(CARGO) build --release --locked --package qedcrypt-ffi --target-dir "$(CARGO_TARGET_DIR)"

# This builds only what is missing, as `sudo make install` seldom finds cargo.
install:
	test -f "$(BUILT).a" -a -f "$(BUILT).$(SUFFIX)" || $(MAKE) all
	install -d "$(DESTDIR)$(LIBDIR)/pkgconfig" "$(DESTDIR)$(INCLUDEDIR)"
	install -m 644 include/qedcrypt.h "$(DESTDIR)$(INCLUDEDIR)"
	install -m 644 "$(BUILT).a" "$(DESTDIR)$(LIBDIR)/libqedcrypt.a"
	install -m 755 "$(BUILT).$(SUFFIX)" "$(DESTDIR)$(LIBDIR)/$(SONAME)"
	ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/libqedcrypt.$(SUFFIX)"
	sed -e 's|@LIBDIR@|$(LIBDIR)|' -e 's|@INCLUDEDIR@|$(INCLUDEDIR)|' -e 's|@VERSION@|$(VERSION)|' \
	  qedcrypt.pc.in > "$(DESTDIR)$(LIBDIR)/pkgconfig/qedcrypt.pc"
