# cmake -S . -B build -DCMAKE_PREFIX_PATH=PREFIX && cmake --build build
cmake_minimum_required(VERSION 3.21)
project(threads LANGUAGES CXX)

find_package(vecfilt 0.2 REQUIRED)
find_package(Threads REQUIRED)

add_executable(threads threads.cpp)
target_compile_features(threads PRIVATE cxx_std_17)
target_link_libraries(threads PRIVATE vecfilt::vecfilt Threads::Threads)
