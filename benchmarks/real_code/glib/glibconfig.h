/* As little as GLib's headers need on 64-bit Linux. Its build would generate this file. */
#pragma once

#include <float.h>
#include <glib/gmacros.h>
#include <limits.h>
#include <stddef.h>
#include <stdint.h>

typedef int8_t gint8;
typedef int16_t gint16;
typedef int32_t gint32;
typedef int64_t gint64, goffset;
typedef uint8_t guint8;
typedef uint16_t guint16;
typedef uint32_t guint32;
typedef uint64_t guint64;
typedef size_t gsize;
typedef ptrdiff_t gssize;
typedef intptr_t gintptr;
typedef uintptr_t guintptr;
typedef int GPid;

#define G_BYTE_ORDER G_LITTLE_ENDIAN
#define G_GINT64_CONSTANT INT64_C
#define G_GUINT64_CONSTANT UINT64_C
#define G_HAVE_ISO_VARARGS 1
#define G_MAXSIZE SIZE_MAX
#define G_MAXSSIZE PTRDIFF_MAX
#define G_MAXUINT UINT_MAX
#define G_OS_UNIX
#define GLIB_SIZEOF_LONG 8
#define GLIB_SIZEOF_SIZE_T 8
#define GLIB_SIZEOF_VOID_P 8
