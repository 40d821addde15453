// storage/ takes HDF5 to be its own, but in Python it may share the library with h5py. The linker
// sends the two calls for which that matters here.
#include <hdf5.h>

hid_t open_as_asked(const char* name, unsigned flags, hid_t access) __asm__("__real_H5Fopen");
hid_t open_beside_h5py(const char* name, unsigned flags, hid_t access) __asm__("__wrap_H5Fopen");
herr_t keep_clean_up_at_exit() __asm__("__wrap_H5dont_atexit");

/// A file that is open already, as yt keeps its own, opens again only with the same locking.
hid_t open_beside_h5py(const char* name, unsigned flags, hid_t access) {
  const hid_t file = open_as_asked(name, flags, access);
  return file >= 0 ? file : open_as_asked(name, flags, H5P_DEFAULT);
}

/// That clean-up completes any file which the user's script has left open.
herr_t keep_clean_up_at_exit() { return 0; }
