cmake_minimum_required(VERSION 3.18...3.30)
project(routeproof LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)

# Every folder of solver/native that holds a module.cpp becomes routeproof.native.<folder>.
file(GLOB entry_points CONFIGURE_DEPENDS solver/native/*/module.cpp)
foreach(entry_point ${entry_points})
  get_filename_component(folder ${entry_point} DIRECTORY)
  get_filename_component(name ${folder} NAME)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  nanobind_add_module(${name} NB_STATIC NOMINSIZE ${sources})
  target_include_directories(${name} PRIVATE solver/native)
  target_link_libraries(${name} PRIVATE Threads::Threads)
  if(NOT MSVC)
    # Fused multiply-adds would make results differ between processors.
    target_compile_options(${name} PRIVATE -Wall -Wextra -ffp-contract=off)
  endif()
  install(TARGETS ${name} LIBRARY DESTINATION routeproof/native)
endforeach()
