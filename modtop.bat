@echo off
rem Double-click to install and open modtop. To run the tests: .\modtop.bat test
rem This file only finds a Python for tools\start.py. It is plain ASCII, which reads the same in every code page.
setlocal
title modtop
if not exist "%~dp0tools\start.py" goto zipped

rem Each name is tried, since "python" may be only a link to the Microsoft Store. The probe fails before Python 3.7.
set "PROBE=from __future__ import annotations"
set "PYTHON=py -3"
%PYTHON% -c "%PROBE%" <nul >nul 2>nul
if %errorlevel% equ 0 goto found
set "PYTHON=python"
%PYTHON% -c "%PROBE%" <nul >nul 2>nul
if %errorlevel% equ 0 goto found

echo.
echo Python est absent ou trop ancien. Installez Python 3.13 (64 bits) depuis
echo https://www.python.org/downloads/windows/ puis relancez ce fichier.
echo.
echo Python is missing or too old. Install Python 3.13 (64-bit) from
echo https://www.python.org/downloads/windows/ and start this file again.
goto failed

:zipped
echo.
echo Ce fichier est encore dans le ZIP, ou hors de son dossier. Faites un clic droit
echo sur le ZIP, choisissez "Extraire tout", puis ouvrez ce fichier dans le nouveau dossier.
echo.
echo This file is still inside the ZIP, or out of its folder. Right-click the ZIP,
echo choose "Extract All", then open this file in the new folder.
goto failed

:found
%PYTHON% "%~dp0tools\start.py" %*
set "STATUS=%errorlevel%"
if %STATUS% equ 0 exit /b 0
if not "%~1"=="" exit /b %STATUS%

:failed
rem The window of a double click would close before its message is read.
echo.
if "%~1"=="" pause
exit /b 1
