"""C++ kernels. Each module is built from the folder of its name in solver/native."""
